// Markup that looks right, and fails only when someone uses it.
import { raw } from 'hono/html'
import type { RenderContext } from '../../definitions/contexts.js'
import { andThen } from '../../support/awaitable.js'
import { oncePer } from '../../support/collections.js'
import { quote } from '../../support/http-error.js'
import { toHtml } from '../../support/markup.js'
import { type Tag, tagsOf } from '../../support/tags.js'
import { warnOnce } from '../deployment/mistakes.js'
import type { Portlet } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'

/** Reading markup takes longer than writing it. So it is done for a portlet's first renders, and then for one in so many. */
const RENDERS_CHECKED = 200

const rendersOf = oncePer((_: Portlet) => ({ count: 0 }))

const isActionUrl = (url = ''): boolean => /[?&;]hub-do=action(&|#|$)/.test(url)

/** A form's tag, then those inside it. */
function formsOf(tags: Tag[]): [Tag, ...Tag[]][] {
  const forms: [Tag, ...Tag[]][] = []
  let isInside = false
  for (const tag of tags) {
    if (tag.name === 'form') forms.push([tag])
    else if (isInside) forms.at(-1)?.push(tag)
    if (tag.name.endsWith('form')) isInside = tag.name === 'form'
  }
  return forms
}

function* formMistakes([form, ...inner]: [Tag, ...Tag[]]): Generator<string> {
  const settingOf = (name: string, button?: Tag): string | undefined =>
    button?.attributes.get(`form${name}`) ?? form.attributes.get(name)
  const buttons = inner.filter(({ attributes }) =>
    ['formaction', 'formmethod', 'formenctype'].some((name) => attributes.has(name)),
  )
  const hasPlainButton = inner.some((tag) => tag.name === 'button' && !buttons.includes(tag))
  const ways = [...buttons, ...(hasPlainButton || !buttons.length ? [undefined] : [])]
  const toAction = ways.filter((button) => isActionUrl(settingOf('action', button)))
  if (toAction.some((button) => settingOf('method', button)?.toLowerCase() !== 'post'))
    yield 'has an action URL in a GET form, but an action takes only POST. Add method="post", or use c.renderForm() for a search.'
  const file = inner.find(
    ({ attributes }) => attributes.get('type')?.toLowerCase() === 'file' && attributes.has('name'),
  )
  const isMultipart = ways.some((button) => settingOf('enctype', button)?.toLowerCase() === 'multipart/form-data')
  if (file && toAction.length && !isMultipart)
    yield `has the file input ${quote(file.attributes.get('name') ?? '')} in a form that sends no files. Add enctype="multipart/form-data" to the form.`
}

function* mistakesOf(markup: string, namespace: string | undefined): Generator<string> {
  const tags = tagsOf(markup)
  if (tags.some(({ name, attributes }) => /^(a|area)$/.test(name) && isActionUrl(attributes.get('href'))))
    yield 'has an action URL in a link, but an action takes only POST. Use a button in <form method="post" action="…">.'
  for (const form of formsOf(tags)) yield* formMistakes(form)
  const names = tags.flatMap(
    ({ name, attributes }) => (/^(input|select|textarea|button)$/.test(name) && attributes.get('name')) || [],
  )
  const prefixed =
    namespace && names.find((name) => name.startsWith(namespace) && !/^(\[|$)/.test(name.slice(namespace.length)))
  if (prefixed)
    yield `has the field ${quote(prefixed)}, whose name starts with c.namespace. The portal doesn't take that prefix off: give the field its plain name, and use the namespace for ids.`
}

/** Runs a render. The developer hears of the mistakes in its markup. */
export function renderChecked(window: PortletWindow, c: RenderContext, render: (c: RenderContext) => unknown): unknown {
  const count = rendersOf(window.portlet).count++
  if (count >= RENDERS_CHECKED && count % RENDERS_CHECKED) return render(c)
  // Unless the render has read the namespace, a field `cartId` in the window `cart` is no mistake.
  let namespace: string | undefined
  const readNamespace = (): string => {
    namespace = window.id
    return namespace
  }
  Object.defineProperty(c, 'namespace', { get: readNamespace, enumerable: true })
  return andThen(toHtml(render(c)), (markup) => {
    for (const mistake of mistakesOf(markup, namespace)) warnOnce(window, mistake)
    return raw(markup)
  })
}
