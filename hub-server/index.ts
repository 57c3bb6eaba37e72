export type { RenderState } from '../hub-protocol/render-state.js'
export type { Cacheability } from '../hub-protocol/request.js'
export { createPortal } from './create-portal.js'
export type { ApplicationDefinition } from './definitions/application.js'
export type { Broker } from './definitions/broker.js'
export type {
  ActionContext,
  EventContext,
  HeadContext,
  MarkupContext,
  PhaseContext,
  PortletConfig,
  PortletContext,
  RenderContext,
  ResourceContext,
} from './definitions/contexts.js'
export { DefinitionError, ReadOnlyException, UnavailableException, ValidatorException } from './definitions/errors.js'
export type { Fields, Form } from './definitions/forms.js'
export type { Limits } from './definitions/limits.js'
export type {
  Layout,
  NavigationItem,
  PageDefinition,
  PageRequest,
  Template,
  TemplateContext,
  WindowDefinition,
  Windows,
} from './definitions/page.js'
export type { Deployment, ErrorSource, Health, Portal, PortalOptions } from './definitions/portal.js'
export { definePortlet, type Filter, type FilterMapping, type PortletDefinition } from './definitions/portlet.js'
export type { Preferences, Session } from './definitions/services.js'
export type { Store, StoredRecord, StoreWriteOptions } from './definitions/store.js'
export type { Telemetry } from './definitions/telemetry.js'
export type { ActionUrlOptions, PageUrlOptions, RenderUrlOptions, ResourceUrlOptions } from './definitions/urls.js'
export type {
  Dependency,
  LocalizedText,
  Markup,
  Messages,
  PortalEnv,
  PortletEvents,
  User,
} from './definitions/values.js'
