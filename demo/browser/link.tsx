import { useStore } from '@nanostores/preact'
import type { ComponentChildren } from 'preact'
import { $url, router } from './router.js'

/** Leads to another route, and takes the page state along. */
export function Link({ path, children }: { path: string; children: ComponentChildren }) {
  const { pathname, search } = new URL(useStore($url), location.origin)
  const onClick = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    router.navigate(path + search, { replace: path === pathname })
  }
  return (
    <a href={path + search} aria-current={path === pathname ? 'page' : undefined} onClick={onClick}>
      {children}
    </a>
  )
}
