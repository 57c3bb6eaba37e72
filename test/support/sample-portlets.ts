import { html } from 'hono/html'
import { definePortlet, type PortletDefinition, type RenderContext } from 'portlet-hub/server'

type Hook = (value: string) => unknown

/** A portlet that is little more than its markup. */
export const showing = (render: PortletDefinition['render'], more: Partial<PortletDefinition> = {}) =>
  definePortlet({ name: 'sample', title: 'Sample', render, ...more })

/** Shows its page number in `#ID-page`, and has the links `#ID-to2` and `#ID-to3`. */
export const pager = (beforeRender?: Hook) =>
  definePortlet({
    name: 'pager',
    title: 'Pager',
    async render(c) {
      const page = c.state.getValue('page') ?? '1'
      await beforeRender?.(page)
      const link = (to: string) =>
        html`<a id="${c.namespace}-to${to}" href="${c.renderUrl({ parameters: { page: to } })}">Page ${to}</a> `
      return html`<p id="${c.namespace}-page">${page}</p>${['2', '3'].map(link)}`
    },
  })

/** Saves the field `#ID-text` with the button `#ID-save`, and shows it in `#ID-saved`. */
export const notes = (beforeAction?: Hook) =>
  definePortlet({
    name: 'notes',
    title: 'Notes',
    render: (c) => html`<p id="${c.namespace}-saved">${c.state.getValue('saved')}</p>
      <form method="post" action="${c.actionUrl()}">
        <input id="${c.namespace}-text" name="text" aria-label="Text"><button id="${c.namespace}-save">Save</button>
      </form>`,
    async action(c) {
      const text = c.parameters.getValue('text', '')
      await beforeAction?.(text)
      c.state.setValue('saved', text)
    },
  })

/** Shows `markup` for its step, which is in `#step`. The link `#next` leads to the next one. */
export const stepper = (markup: (step: number, c: RenderContext) => unknown, more?: Partial<PortletDefinition>) =>
  showing((c) => {
    const step = Number(c.state.getValue('step') ?? 0)
    const next = c.renderUrl({ parameters: { step: String(step + 1) } })
    return html`<a id="next" href="${next}">Next</a><output id="step">${step}</output>${markup(step, c)}`
  }, more)

/** Moves a stepper on without moving the focus. */
export const NEXT_STEP = `document.querySelector('#next').click()`

/** Takes the file in `#file` with the button `#send`, and shows its name and size in `#received`. */
export const uploader = () =>
  showing(
    (c) => html`<p id="received">${c.state.getValue('received')}</p>
      <form method="post" enctype="multipart/form-data" action="${c.actionUrl()}">
        <input type="file" id="file" name="file" aria-label="File"><button id="send">Send</button>
      </form>`,
    { action: (c) => c.state.setValue('received', `${c.files.get('file')?.name} ${c.files.get('file')?.size}`) },
  )

/** An expression that puts a file into `#file`. */
export const chooseFile = (name: string, bytes: number) => `{
  const transfer = new DataTransfer()
  transfer.items.add(new File([new Uint8Array(${bytes})], ${JSON.stringify(name)}))
  document.querySelector('#file').files = transfer.files
  true
}`
