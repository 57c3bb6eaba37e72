import type { Hono } from 'hono'
import { html, raw } from 'hono/html'
import type { PortletDefinition, RenderContext } from 'portlet-hub/server'
import { NEXT_STEP, stepper } from './sample-portlets.js'
import type { Site, Tab } from './tab.js'

/** Moves a stepper on, leaves the focus alone, and waits until its scripts have run. */
export async function advance(tab: Tab) {
  await tab.read(`new Promise((resolve) => {
    document.querySelector('#next').closest('.portlet').addEventListener('portlet:updated', () => resolve(), { once: true })
    ${NEXT_STEP}
  })`)
}

/** A stepper whose markup is trusted text. */
export const rawStepper = (markup: (step: number, c: RenderContext) => string, more?: Partial<PortletDefinition>) =>
  stepper((step, c) => raw(markup(step, c)), more)

export const stepOf = (c: Pick<RenderContext, 'state'>) => Number(c.state.getValue('step') ?? 0)

export const post = (c: RenderContext, content: unknown, actionParameters = {}) =>
  html`<form method="post" action="${c.actionUrl({ actionParameters })}">${typeof content === 'string' ? raw(content) : content}</form>`

export const pageLoads = (site: Site) => site.requests.filter((request) => request === 'page').length

/** A script that does nothing, and so makes an update replace its window. */
export const SCRIPT = '<script>0</script>'

/** Both ways in which a window gets its markup, each with what to add to the markup for that. */
export const WAYS = [
  ['morphed', ''],
  ['replaced', SCRIPT],
]

/** Lets a test make the hub's requests fail. */
export function createOutage() {
  const outage = {
    isOn: false,
    host: (app: Hono) =>
      app.use('/portal/:page', (c, next) => (outage.isOn ? Promise.resolve(c.text('Down', 500)) : next())),
  }
  return outage
}

export const javaScript = (code: string) =>
  new Response(code, { headers: { 'content-type': 'text/javascript', 'cache-control': 'no-store' } })

export const isInView = (selector: string) =>
  `(({ top }) => top >= -1 && top < innerHeight)(document.querySelector(${JSON.stringify(selector)}).getBoundingClientRect())`

export const TALL = '<p style="height: 3000px">A long text</p>'
