import { PAGE_ELEMENT, type PageDescription } from '../../hub-protocol/messages.js'

/** happy-dom and msw are optional peers, so that those who don't use the kit needn't install them. */
export function needing<T>(name: string, module: Promise<T>): Promise<T> {
  return module.catch((cause) => {
    throw new Error(`portlet-hub/testing needs the package ${name}: run npm install --save-dev ${name}`, { cause })
  })
}

let parser: Promise<Pick<Document, 'createElement'>> | undefined

/** Gives inert elements: no script runs, and nothing is loaded. */
export async function parsePage(html: string): Promise<DocumentFragment> {
  parser ??= needing('happy-dom', import('happy-dom')).then(
    ({ Window }) => new Window().document as unknown as Document,
  )
  const template = (await parser).createElement('template')
  template.innerHTML = html
  return template.content
}

export function readDescription(page: ParentNode): PageDescription | undefined {
  const text = page.querySelector(`#${PAGE_ELEMENT}`)?.textContent
  return text ? JSON.parse(text) : undefined
}

/** What a reader would see, with white space folded. */
export function textOf(node: Node): string {
  const copy = node.cloneNode(true) as Element
  for (const unseen of copy.querySelectorAll('script,style,template,[hidden]')) unseen.remove()
  for (const block of copy.querySelectorAll('br,dd,div,dt,h1,h2,h3,h4,h5,h6,li,p,td,th')) block.after(' ')
  return (copy.textContent ?? '').replace(/\s+/g, ' ').trim()
}
