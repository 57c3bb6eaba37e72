import { definePortlet, type Filter, type RenderState } from 'portlet-hub/server'
import { typeOf } from './same.js'

definePortlet({
  name: 'phases',
  head(c) {
    c.session.set('n', c.renderUrl())
    // @ts-expect-error: state is writable in action and event only
    c.state.setValue('n', '1')
    // @ts-expect-error: head stores no preferences
    c.preferences.store()
    // @ts-expect-error: head publishes nothing
    c.publish('e')
  },
  render(c) {
    typeOf(c.state.clone()).is<RenderState>(true)
    // @ts-expect-error: state is read-only
    c.state.setValue('n', '1')
    // @ts-expect-error: so is the mode
    c.state.portletMode = 'edit'
    // @ts-expect-error: so are the parameters
    c.state.parameters.n = []
    // @ts-expect-error: and their values
    c.state.parameters.n?.push('1')
    // @ts-expect-error: the session is read-only
    c.session.set('n', 1)
    // @ts-expect-error: and can't be ended
    c.session.invalidate()
    // @ts-expect-error: render stores no preferences
    c.preferences.store()
    // @ts-expect-error: render publishes nothing
    c.publish('e')
    // @ts-expect-error: only an action redirects
    c.redirect('/')
    // @ts-expect-error: render has no request parameters
    c.parameters
    // @ts-expect-error: the headers may have gone
    c.setHeader('x', '1')
    // @ts-expect-error: a parameter is a text or a number
    c.renderUrl({ parameters: { page: true } })
    // @ts-expect-error: only an action URL has a name
    c.renderUrl({ name: 'add' })
    // @ts-expect-error: no such level
    c.resourceUrl({ cacheability: 'full' })
  },
  async action(c) {
    typeOf(c.state).is<RenderState>(true)
    typeOf(c.parameters.getValue('n', '')).is<string>(true)
    typeOf(c.parameters.getValue('n')).is<string | null | undefined>(true)
    typeOf(c.files.get('f')).is<File | undefined>(true)
    await c.preferences.store()
    // @ts-expect-error: an action writes no markup
    c.renderUrl()
    // @ts-expect-error: only a resource has an id
    c.resourceId
  },
  events: {
    other(c) {
      c.state.setValue('n', '1')
      c.publish('more')
      // @ts-expect-error: only an action redirects
      c.redirect('/')
      // @ts-expect-error: an event has no request parameters
      c.parameters
      // @ts-expect-error: nor uploads
      c.files
      // @ts-expect-error: an event writes no markup
      c.actionUrl()
    },
  },
  async resource(c) {
    typeOf(c.cacheability).is<'cacheLevelFull' | 'cacheLevelPortlet' | 'cacheLevelPage'>(true)
    c.session.set('n', c.files.getNames())
    await c.preferences.store()
    // @ts-expect-error: state is read-only
    c.state.remove('n')
    // @ts-expect-error: a resource publishes nothing
    c.publish('e')
    return new Response()
  },
})

// @ts-expect-error: a resource is a Response
definePortlet({ name: 'text', render: () => '', resource: () => 'text' })
// @ts-expect-error: a render is not
definePortlet({ name: 'response', render: () => new Response() })
// @ts-expect-error: a portlet renders
definePortlet({ name: 'nothing' })

export const filter: Filter = (c, next) => {
  if (c.phase === 'action') c.redirect('/')
  // @ts-expect-error: not before the phase is known
  c.publish('e')
  return next()
}
