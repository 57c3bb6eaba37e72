import { devStyles } from 'virtual:dev-styles'

export function create(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** A corner of the document that the page's styles, scripts and content security policy don't reach. */
export function createPanel(): ShadowRoot {
  const root = document.documentElement
    .appendChild(document.createElement('portlet-hub-dev'))
    .attachShadow({ mode: 'open' })
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(devStyles)
  root.adoptedStyleSheets = [sheet]
  return root
}
