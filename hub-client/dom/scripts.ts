import { all } from './elements.js'

/**
 * Gives the page's nonce to the elements that carry the reply's, and returns the scripts that may run. One without
 * the nonce stays inert, since under `strict-dynamic` the browser would trust whatever we insert.
 */
export function trustScripts(fresh: ParentNode, replyNonce: string | undefined): HTMLScriptElement[] {
  const scripts = all<HTMLScriptElement>(fresh, 'script')
  if (!replyNonce) return scripts
  const pageNonce = document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce ?? ''
  const trusted = all(fresh, '[nonce]').filter((element) => element.getAttribute('nonce') === replyNonce)
  for (const element of trusted) element.setAttribute('nonce', pageNonce)
  return scripts.filter((script) => trusted.includes(script))
}

/** Runs inert scripts in order, as the parser would. One that a later refresh has removed is skipped. */
export async function runScripts(scripts: HTMLScriptElement[]): Promise<void> {
  for (const inert of scripts) {
    if (!inert.isConnected) continue
    const script = document.createElement('script')
    for (const attribute of inert.attributes) script.setAttributeNode(attribute.cloneNode() as Attr)
    script.nonce = inert.nonce
    script.text = inert.textContent
    inert.replaceWith(script)
    // Scripts of other kinds are never fetched, so they would never say that they are done.
    if (script.matches('[src]:not([async],[nomodule])') && /^(|module|.*javascript)$/i.test(script.type)) {
      await new Promise((resolve) => {
        for (const type of ['load', 'error']) script.addEventListener(type, resolve)
      })
    }
  }
}
