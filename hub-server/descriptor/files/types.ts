/** A file's content. Bytes are best, since the reader then finds the encoding. */
export type FileInput = string | Uint8Array | ArrayBuffer

export interface Note {
  line: number
  /** The element's name, such as `portlet-class`. */
  element: string
  message: string
}
