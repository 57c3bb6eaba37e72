import type { PortletDefinition } from 'portlet-hub/server'
import { type Options, openLab } from './lab.js'

/** The portal that wrote the fixtures. Its page id and its portlet's, application's and window's names are in them. */
export const openFixtureLab = (store: Options['store'], scope?: string) =>
  openLab(
    { name: 'notes', preferences: { portlet: ['portlet'], locked: { values: ['portlet'], readOnly: true } } },
    (portlet) => ({
      store,
      scope,
      applications: [{ name: 'office', portlets: [portlet] }],
      pages: [
        {
          id: 'desk',
          path: '/desk/:room',
          windows: { a: { portlet, preferences: { window: ['window'] } }, b: portlet },
        },
      ],
    }),
  )

const render = (): string => ''

/** The windows that the fixtures' URLs were made for. */
export const FIXTURE_WINDOWS: Record<string, PortletDefinition> = {
  cart: { name: 'cart', render, modes: ['edit', 'about'], windowStates: ['half'], publicParameters: ['category'] },
  größe: {
    name: 'size',
    render,
    publicParameters: { kind: ['category', 'oldCategory'], city: '{http://example.com/ns}city' },
  },
}
