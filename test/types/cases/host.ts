import { Hono } from 'hono'
import { createPortal } from 'portlet-hub/server'

const portal = createPortal({ pages: [], user: (c) => c.get('user') })

// A host with its own variables and bindings can mount the portal.
new Hono<{ Variables: { user: string }; Bindings: { KEY: string } }>().route('/portal', portal.app)

// @ts-expect-error: a user has roles
createPortal({ pages: [], user: () => ({ id: 'u1' }) })
// @ts-expect-error: no such limit
createPortal({ pages: [], limits: { size: 1 } })
