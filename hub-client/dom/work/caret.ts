import type { Field } from './fields.js'

/** The number of characters before a point in an editor. */
function offsetOf(editor: Element, node: Node, offset: number): number {
  const range = new Range()
  range.setStart(editor, 0)
  range.setEnd(node, offset)
  return `${range}`.length
}

function pointAt(editor: Element, offset: number): [Node, number] {
  const walker = document.createTreeWalker(editor, NodeFilter.SHOW_TEXT)
  for (let left = offset; walker.nextNode(); ) {
    const text = walker.currentNode as Text
    if (left <= text.length) return [text, left]
    left -= text.length
  }
  return [editor, editor.childNodes.length]
}

/** Notes the selection in a field or a rich-text editor. Returns the function that gives it to another. */
export function noteCaret(element: HTMLElement): (heir: HTMLElement) => void {
  const { selectionStart, selectionEnd, selectionDirection } = element as Field
  const {
    anchorNode,
    anchorOffset = 0,
    focusNode,
    focusOffset = 0,
  } = (element.isContentEditable && getSelection()) || {}
  if (anchorNode && focusNode) {
    const [anchor, focus] = [offsetOf(element, anchorNode, anchorOffset), offsetOf(element, focusNode, focusOffset)]
    return (heir) => getSelection()?.setBaseAndExtent(...pointAt(heir, anchor), ...pointAt(heir, focus))
  }
  return (heir) => {
    const field = heir as Field
    if (selectionStart != null && field.selectionStart != null)
      field.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined)
  }
}
