import type { PageState } from '../../../hub-protocol/page-state.js'
import { REMOVE_ROW } from '../../../hub-protocol/rows.js'
import type { Operation, Outcome } from '../../model/operations.js'
import { hubError, ignore } from '../../support/errors.js'
import type { Submission } from '../../support/forms.js'
import type { HubError } from '../../support/types.js'
import type { ReceivedReply } from '../../transport/call.js'
import { identify } from '../../transport/http-transport.js'
import type { PortalLink } from '../../transport/portal-link.js'
import { mayPass } from '../../transport/submit.js'
import { isPortalPage, toPageUrl } from '../support/urls.js'
import { emit } from '../windows/frames.js'
import { goToFragment, isInView, revealSubmit } from '../windows/reveal.js'
import type { ShownWindow } from '../windows/shown-window.js'
import { type Draft, markSubmitted } from '../work/drafts.js'
import { Refusal } from '../work/refusal.js'
import { closeGaps, disableRow, hasRows } from '../work/rows.js'
import type { Keystrokes } from './autosubmit.js'
import type { Scene } from './claim.js'

/** The page stays while a redirect's target loads, and for good if that is a download. */
const LEAVING_MS = 10_000

/** A form as it was when the user submitted it. */
export interface FormSubmit {
  window: ShownWindow
  form: HTMLFormElement
  url: URL
  link: PortalLink
  submission: Submission
  fields: Draft[]
  /** Adds no history entry. */
  replace: boolean
  /** Set if the user's typing has submitted it. */
  keystrokes: Keystrokes | undefined
  /** Enables the controls that the page's handlers have disabled for the time of the request. */
  enable(): void
}

interface Post extends FormSubmit {
  /** The states that it may act on: the one that its form shows, and those that its window's earlier submits lead to. */
  agreed: PageState[]
  /** Where its action has sent the browser. */
  redirect?: string
}

async function isDownload(url: string): Promise<boolean> {
  const response = await fetch(url, { method: 'HEAD' }).catch(ignore)
  if (!response) return false
  const { headers, status } = response
  return (
    status === 204 ||
    /^attachment/i.test(headers.get('content-disposition') ?? '') ||
    !headers.get('content-type')?.includes('html')
  )
}

const mayHaveArrived = (error: HubError): boolean =>
  !('reason' in error) && (error.code === 'timeout' || mayPass(error))

/** Runs the actions of POST forms in order. */
export class PostQueue {
  readonly #scene: Scene
  /** By what they send. A double click sends the same thing twice; anything else is a new action, and waits its turn. */
  readonly #posts = new Map<string, Post>()
  #typedPosts = 0

  constructor(scene: Scene) {
    this.#scene = scene
    addEventListener('pagehide', () => this.#posts.clear(), { signal: scene.signal })
  }

  isSending(form: HTMLFormElement): boolean {
    return [...this.#posts.values()].some((post) => post.form === form && !post.redirect)
  }

  async add(submit: FormSubmit): Promise<void> {
    const { window, form, url, link, submission } = submit
    submission.fields.unshift(...link.appended)
    // Typing that returns to an earlier text must be saved again.
    const identity =
      (submit.keystrokes ? ++this.#typedPosts : '') +
      window.id +
      window.subjectIn(link.follow(window.state)) +
      identify({ state: window.state }, link.actionParameters, submission)
    const earlier = this.#posts.get(identity)
    if (earlier && !(earlier.redirect && (await isDownload(earlier.redirect)) && this.#posts.get(identity) === earlier))
      return
    if (!emit(window.frame, 'before-request', { source: form, url: url.href })) return submit.enable()
    const post: Post = { ...submit, agreed: [window.state] }
    this.#posts.set(identity, post)
    for (const [name, row] of submission.fields) if (name === REMOVE_ROW) disableRow(form, row as string)
    const forget = (): unknown => this.#posts.get(identity) === post && this.#posts.delete(identity)
    const wasInView = isInView(form)
    const markup = window.lifetime.signal
    const hasRun = await this.#run(post)
    if (post.redirect) setTimeout(forget, LEAVING_MS)
    // Until the window shows the result, a second click is still the same click.
    else await window.shown.then(forget)
    if (!hasRun || !markup.aborted) submit.enable()
    if (!hasRun || post.redirect || post.keystrokes) return
    if (url.hash && !window.work.refusal) goToFragment(this.#scene.page, url.hash, false)
    else revealSubmit(window, wasInView)
  }

  async #run(post: Post): Promise<boolean> {
    const { window, form } = post
    const end = window.status.begin()
    window.status.clear()
    try {
      await this.#scene.page.operations.run(window.id, (operation) => this.#send(post, operation), true)
      return true
    } catch (error) {
      const failure = error as HubError
      if (mayHaveArrived(failure) && this.#scene.page.description.receipts)
        Object.assign(failure, { reason: 'unanswered' })
      window.status.fail(failure, form)
      return false
    } finally {
      end()
    }
  }

  async #send(post: Post, operation: Operation): Promise<Outcome> {
    const { page, windows } = this.#scene
    const { window, link, submission } = post
    const seenIn = (state: PageState): string => window.subjectIn(link.follow(state))
    if (!toPageUrl(page, post.url.href))
      throw Object.assign(hubError('outdated', 'The hub moved to another address first'), { reason: 'outdated' })
    if (!post.agreed.some((state) => seenIn(state) === seenIn(page.state))) {
      if (!window.isWaiting && window.subjectIn(window.state) !== window.subjectIn(page.state))
        windows.refresh(window.id).catch(ignore)
      throw Object.assign(
        hubError('outdated', `The form of window "${window.id}" was rendered for other parameters, so it wasn't sent`),
        { reason: 'outdated' },
      )
    }
    if (window.work.refusal) window.work.refusal.outlastsSubmit = window.work.refusal.hasRows && !hasRows(post.form)
    const reply = await page.transport.action(
      page.call(window.id, operation, link.follow(page.state)),
      link.actionParameters,
      submission,
    )
    return () => this.#conclude(post, reply)
  }

  #conclude(post: Post, reply: ReceivedReply): void {
    const { page } = this.#scene
    const { window, link, fields } = post
    const { frame, work } = window
    if (!reply.error) {
      // An app that takes a redirect into its router stays.
      if (!page.handOver) post.redirect = page.transport.destination(reply, page.state)
      window.source = post.form
      if (reply.refused)
        work.refusal = new Refusal(reply.refused, post.submission.fields, link.actionParameters, fields)
      else if (!work.refusal?.outlastsSubmit) work.endRefusal(window.subjectIn(window.state))
      if (frame && !reply.refused) markSubmitted(page, frame, fields)
      if (!reply.refused) closeGaps(post.form)
    }
    page.receive(window.id, reply, { replace: post.replace, hash: isPortalPage(page) ? '' : undefined })
    if (!reply.refused) post.keystrokes?.keepText()
    for (const queued of this.#posts.values()) if (queued.window === window) queued.agreed.push(page.state)
  }
}
