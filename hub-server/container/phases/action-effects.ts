import { assert, isRecord, toText } from '../../../hub-protocol/checks.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { encodeState } from '../../../hub-protocol/page-url.js'
import type { ActionContext } from '../../definitions/contexts.js'
import type { User } from '../../definitions/values.js'
import { toCookie } from '../../support/cookies.js'
import { bindForm, type Refusal, toInvalidForm } from '../forms/binding.js'
import { type Input, toRequestParameters, toUploadedFiles } from '../request/input.js'
import type { Invocation } from '../request/invocation.js'
import { type Redirect, toRedirectUrl } from '../request/redirects.js'
import type { ChangingContext } from './events.js'

/** What an action's handler asks for through the members that only it has. Nothing of it happens before the commit. */
export class ActionEffects {
  redirect: Redirect | undefined
  hasNewUser = false
  hasLoggedOut = false
  /** Values for `Set-Cookie`, those of the host's hooks too. */
  readonly cookies: string[] = []
  readonly #invocation: Invocation
  readonly #input: Input
  /** A field that `bind` was told to keep secret stays so when the portlet refuses the form afterwards. */
  readonly #secrets: string[] = []
  readonly #calls: Promise<unknown>[] = []
  #refusal: Refusal | undefined

  constructor(invocation: Invocation, input: Input) {
    this.#invocation = invocation
    this.#input = input
  }

  members(): Omit<ActionContext, keyof ChangingContext<'action'>> {
    return {
      parameters: toRequestParameters(this.#input),
      files: toUploadedFiles(this.#input),
      redirect: (url, returnParameter) => this.#redirect(url, returnParameter),
      setCookie: (name, value, options) => {
        this.#invocation.assertRunning('A cookie')
        this.cookies.push(toCookie(name, value, options))
      },
      bind: (schema, options) => this.#track(this.#bind(schema, options)) as never,
      refuseForm: (errors, options) => this.#refuseForm(errors, options),
      login: (name, password) => this.#track(this.#login(name, password)),
      logout: () => this.#track(this.#logout()),
      authenticate: () => this.#track(this.#authenticate()),
    }
  }

  get invalidForm(): InvalidForm | undefined {
    return this.#refusal && toInvalidForm(this.#refusal, this.#input, this.#secrets)
  }

  /** What the user typed, with no errors. */
  get typed(): InvalidForm {
    return toInvalidForm({ errors: {} }, this.#input, this.#secrets)
  }

  /** An action ends when its calls have, so that a logout which nobody awaited isn't made by half. */
  whenSettled(): Promise<unknown> | undefined {
    if (this.#calls.length) return Promise.allSettled(this.#calls)
  }

  #track<T>(call: Promise<T>): Promise<T> {
    this.#calls.push(call)
    return this.#invocation.watch(call)
  }

  #redirect(url: string, returnParameter?: string): void {
    this.#invocation.assertRunning('A redirect')
    if (returnParameter !== undefined) toText(returnParameter, 'The name of the return parameter')
    this.redirect = { url: toRedirectUrl(url), returnParameter }
  }

  async #bind(...[schema, { omit = [] } = {}]: Parameters<ActionContext['bind']>): Promise<unknown> {
    this.#secrets.push(...omit)
    const bound = await bindForm(schema, this.#input, this.#invocation.window.portlet.limits.formFields)
    if (bound.ok) return bound
    const { errors, itemErrors } = bound
    this.#refusal = { errors, itemErrors }
    return { ok: false, errors }
  }

  #refuseForm(...[errors, { omit = [] } = {}]: Parameters<ActionContext['refuseForm']>): void {
    assert(isRecord(errors), 'refuseForm takes messages by field name, such as { email: "Already taken" }')
    this.#secrets.push(...omit)
    const byName = new Map(Object.entries(this.#refusal?.errors ?? {}))
    for (const [name, messages] of Object.entries(errors)) {
      const texts = [messages].flat().map((message) => toText(message, `The error of field "${name}"`))
      byName.set(name, [...(byName.get(name) ?? []), ...texts])
    }
    this.#refusal = { ...this.#refusal, errors: Object.fromEntries(byName) }
  }

  async #login(name: string, password: string): Promise<boolean> {
    const { exchange, session } = this.#invocation.request
    this.#invocation.assertRunning('A login')
    const user = await exchange.login(name, password, this.cookies)
    if (!user) return false
    this.#changeUser(user, 'A login')
    await session.logIn(user.id)
    return true
  }

  async #logout(): Promise<void> {
    const { exchange, session } = this.#invocation.request
    this.#invocation.assertRunning('A logout')
    await exchange.logout(this.cookies)
    this.#changeUser(undefined, 'A logout')
    this.hasLoggedOut = true
    session.logOut()
  }

  #changeUser(user: User | undefined, what: string): void {
    this.#invocation.assertRunning(what)
    this.#invocation.request = { ...this.#invocation.request, user }
    this.hasNewUser = true
  }

  async #authenticate(): Promise<boolean> {
    const { request } = this.#invocation
    const { exchange, user } = request
    if (!user) this.#redirect(await exchange.loginUrl(encodeState(request.state)))
    return !!user
  }
}
