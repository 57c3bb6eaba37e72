import { NONCE, secureHeaders } from 'hono/secure-headers'

/** Only scripts with this response's nonce run. The portal finds the nonce by itself, and portlets get `c.nonce`. */
export const securityHeaders = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'self'"],
    scriptSrc: [NONCE],
    objectSrc: ["'none'"],
    baseUri: ["'none'"],
    formAction: ["'self'"],
    frameAncestors: ["'none'"],
  },
})
