import { all, attribute, matches } from './elements.js'

/** Markup that leaves an element open, or closes one too many, changes this or moves it. */
const PROBE = '<form data-portlet-probe=""><i data-portlet-probe=""></i></form>'

export const OUTSIDE_FORMS = ':is(input,select,textarea,button):not([form],form *)'

let formIds = 0
/** Loads nothing and runs nothing. */
let inert: Document | undefined

export interface Parsed {
  /** An inert element that holds the markup. */
  holder: HTMLElement
  /** False if on a page the markup would reach beyond its place. */
  isBalanced: boolean
  /** The nonce that a script needs, if any. */
  nonce: string | undefined
}

export const pageNonce = (): string | undefined => document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce

export const hasShadowRoots = (markup: string): boolean => /shadowrootmode/i.test(markup)

function parseBody(markup: string): HTMLElement {
  const html = `<div>${markup}`
  if (hasShadowRoots(markup) && Document.parseHTMLUnsafe) {
    // Chromium's drops comments unless it is told not to.
    const parseDocument = Document.parseHTMLUnsafe as (html: string, options: object) => Document
    return parseDocument(`<!doctype html>${html}`, { sanitizer: { comments: true } }).body
  }
  inert ??= document.implementation.createHTMLDocument()
  return Object.assign(inert.createElement('body'), { innerHTML: html })
}

/** On a page, the parser gives a form the controls up to its end tag, even those that end up outside it, as in `<tr><form><td>`. */
function tieStrayControls(body: HTMLElement, markup: string): void {
  const forms = all(body, 'form')
  const controls = forms.length ? all(body, OUTSIDE_FORMS) : []
  if (!controls.length) return
  // Another copy shows where the end tags were.
  const marked = parseBody(markup.replace(/<\/form\s*>/gi, '$&<template class="form-end"></template>'))
  let form: HTMLElement | undefined
  for (const element of all(marked, `form,template.form-end,${OUTSIDE_FORMS}`)) {
    if (matches(element, 'form')) form = forms.shift()
    else if (matches(element, 'template')) form = undefined
    else {
      const control = controls.shift()
      if (form && !attribute(form, 'id')) form.setAttribute('id', `portlet-hub-form-${++formIds}`)
      if (form) control?.setAttribute('form', attribute(form, 'id'))
    }
  }
}

/** Parses a reply's markup as a page load would, with the page's nonce in place of the reply's. */
export function parse(markup: string, replyNonce?: string): Parsed {
  const nonce = replyNonce && (pageNonce() || replyNonce)
  const html = (nonce ? markup.replaceAll(replyNonce, () => nonce) : markup) + PROBE
  const body = parseBody(html)
  const holder = body.firstChild as HTMLElement
  const isBalanced = (holder.lastChild as Element | null)?.outerHTML === PROBE
  for (const probe of all(body, '[data-portlet-probe]')) probe.remove()
  tieStrayControls(body, html)
  // What has spilled out comes back, for a window that has to be shown as well as it can be.
  holder.append(...[...body.childNodes].slice(1))
  // This parser runs no scripts, so it has made elements of what a page has as text.
  for (const noscript of all(holder, 'noscript')) noscript.textContent = noscript.innerHTML
  return { holder, isBalanced, nonce }
}
