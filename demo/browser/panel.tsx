import type { ComponentChildren } from 'preact'

/** Borrows the look of a portal window. */
export function Panel({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="portlet">
      <div class="portlet-bar">
        <h2 class="portlet-title">{title}</h2>
      </div>
      <div class="portlet-body">{children}</div>
    </section>
  )
}
