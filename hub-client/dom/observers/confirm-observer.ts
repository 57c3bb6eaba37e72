import { attribute, closest } from '../support/elements.js'
import { isRowButton } from '../work/rows.js'
import { isOurs, type Scene } from './claim.js'

const CONFIRM = 'data-portlet-confirm'

/** Asks before any of the page's own listeners hears of the click or the submit. */
export function observeConfirms(scene: Scene): void {
  const ask = (event: Event, element: Element | undefined): void => {
    const question = element && isOurs(scene, element) && attribute(element, CONFIRM)
    if (!question || confirm(question)) return
    event.preventDefault()
    event.stopImmediatePropagation()
  }
  // A submit button asks once its form has passed the browser's own validation.
  const onClick = (event: Event): void => {
    const control = closest<HTMLButtonElement>(event.composedPath()[0] as Node, 'a,area,button,input')
    if (!control?.form || !/^(submit|image)$/.test(control.type)) ask(event, control)
  }
  const onSubmit = (event: SubmitEvent): void => {
    const { submitter } = event
    if (submitter?.hasAttribute(CONFIRM)) ask(event, submitter)
    else if (!isRowButton((submitter ?? {}) as HTMLButtonElement)) ask(event, event.target as Element)
  }
  const options = { capture: true, signal: scene.signal }
  addEventListener('click', onClick, options)
  addEventListener('submit', onSubmit, options)
}
