import { applyFields, toCrLf } from '../../../hub-protocol/link.js'
import type { Pair } from '../../../hub-protocol/query.js'
import { formAttribute, readForm, type Submission, type Submitter } from '../../support/forms.js'
import { FORM_FIELD, PortalLink } from '../../transport/portal-link.js'
import { toPageUrl } from '../support/urls.js'
import { markSubmitted, toDrafts } from '../work/drafts.js'
import { controlsOf, type Field, fieldsOf, formOf } from '../work/fields.js'
import { Autosubmit } from './autosubmit.js'
import { claim, listenLast, type Scene, wantsReplace } from './claim.js'
import { navigate } from './navigation.js'
import { type FormSubmit, PostQueue } from './post-queue.js'

/** Sends the forms of windows that have no client through the hub, once for each click. */
export class FormObserver {
  readonly #scene: Scene
  readonly #posts: PostQueue
  readonly #autosubmit: Autosubmit
  /** The form that a script has just sent with `submit()`. The browser makes one request of that and its submit event. */
  #sentNatively: HTMLFormElement | undefined
  #click: Event | undefined
  /** A submit from inside a click's handler. The click's own submit takes its place, as in the browser. */
  #held: { form: HTMLFormElement; timer: ReturnType<typeof setTimeout> } | undefined
  /** The form's controls that worked before the page's own submit handlers ran. */
  #enabled: Field[] = []

  constructor(scene: Scene) {
    this.#scene = scene
    this.#posts = new PostQueue(scene)
    this.#autosubmit = new Autosubmit(scene)
  }

  start(): void {
    const { signal } = this.#scene
    addEventListener('click', (event) => this.#noteClick(event), { capture: true, signal })
    addEventListener('submit', (event) => this.#noteEnabled(event.target as HTMLFormElement), { capture: true, signal })
    listenLast('submit', (event) => this.#onSubmit(event), signal)
    const { submit } = HTMLFormElement.prototype
    const maySubmit = (form: HTMLFormElement): boolean => signal.aborted || this.#noteNativeSubmit(form)
    HTMLFormElement.prototype.submit = function () {
      if (maySubmit(this)) submit.call(this)
    }
  }

  #noteClick(event: Event): void {
    this.#click = event
  }

  #noteEnabled(form: HTMLFormElement): void {
    this.#enabled = form instanceof HTMLFormElement ? controlsOf(form).filter(({ disabled }) => !disabled) : []
  }

  /** False if the hub is sending this form already. */
  #noteNativeSubmit(form: HTMLFormElement): boolean {
    if (this.#held?.form === form || this.#posts.isSending(form)) return false
    this.#sentNatively = form
    setTimeout(() => {
      this.#sentNatively = undefined
    })
    return true
  }

  #onSubmit(event: SubmitEvent): void {
    const form = event.target as HTMLFormElement
    const submit =
      !event.defaultPrevented && form !== this.#sentNatively && this.#read(form, event.submitter as Submitter | null)
    if (!submit) return
    event.preventDefault()
    if (this.#held?.form === form) clearTimeout(this.#held.timer)
    const send = (): void => {
      this.#held = undefined
      if (submit.link.kind === 'action') this.#posts.add(submit)
      else this.#navigate(submit)
    }
    if (this.#click?.eventPhase) this.#held = { form, timer: setTimeout(send) }
    else send()
  }

  /** Gives nothing for a form that is the browser's to send. */
  #read(form: HTMLFormElement, submitter: Submitter | null): FormSubmit | undefined {
    const { page } = this.#scene
    const method = formAttribute(form, submitter, 'method').toLowerCase()
    const url = toPageUrl(page, formAttribute(form, submitter, 'action'))
    if (!url || method === 'dialog') return
    let submission: Submission
    try {
      submission = readForm(form, submitter)
    } catch {
      return
    }
    const isPost = method === 'post'
    const query = !isPost && (submission.fields.find(([name]) => name === FORM_FIELD)?.[1] as string | undefined)
    const link = new PortalLink(page.windows, query || url.search)
    const window =
      link.kind === (isPost ? 'action' : 'render') &&
      claim(this.#scene, link, formAttribute(form, submitter, 'target'), [form, submitter])
    if (!window) return
    const frame = window.frame as HTMLElement
    const fields = toDrafts(
      page,
      frame,
      fieldsOf(frame).filter((field) => formOf(field) === form && field.localName !== 'details'),
    )
    const enabled = this.#enabled
    const enable = (): void => {
      for (const control of enabled) if (control.disabled) control.disabled = false
    }
    const keystrokes = this.#autosubmit.current
    const replace = wantsReplace(form, submitter) || !!keystrokes?.continues
    return { window, form, url, link, submission, fields, enable, replace, keystrokes }
  }

  async #navigate({
    window,
    form,
    url,
    link,
    submission,
    fields,
    enable,
    replace,
    keystrokes,
  }: FormSubmit): Promise<void> {
    const { page } = this.#scene
    const pairs = (submission.fields as Pair[])
      .filter(([name]) => name !== FORM_FIELD)
      .map(([name, value]): Pair => [name, toCrLf(value)])
    const markup = window.lifetime.signal
    await navigate(this.#scene, window, {
      source: form,
      url,
      replace,
      isTyping: !!keystrokes,
      change: (state) => applyFields(link.follow(state), page.windowOf(window.id), pairs),
      onCommit() {
        if (window.frame) markSubmitted(page, window.frame, fields)
        keystrokes?.keepText()
      },
    })
    if (!markup.aborted) enable()
  }
}
