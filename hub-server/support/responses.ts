export const isEventStream = ({ headers }: Response): boolean =>
  /^text\/event-stream/i.test(headers.get('content-type') ?? '')

/** True for a header that belongs to one HTTP/1 connection. */
export const isHopByHop = (name: string): boolean =>
  /^(connection|upgrade|keep-alive|proxy-connection|transfer-encoding|te|http2-settings)$/.test(name)
