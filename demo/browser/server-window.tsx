import type { Hub } from 'portlet-hub'
import { enhance } from 'portlet-hub/dom'
import { useLayoutEffect, useRef } from 'preact/hooks'

/** Shows a window's server markup. Its links and forms go through the hub, and Preact leaves them alone. */
export function ServerWindow({ hub, id }: { hub: Hub; id: string }) {
  const element = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => enhance(hub).mount(id, element.current as HTMLElement), [hub, id])
  return <div ref={element} />
}
