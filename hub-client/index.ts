export type { HubErrorCode, RenderData } from '../hub-protocol/messages.js'
export type { PortletParameters } from '../hub-protocol/parameters.js'
export type { RenderState, RenderStateInit } from '../hub-protocol/render-state.js'
export type { Cacheability } from '../hub-protocol/request.js'
export { type ClientContext, defineClient, type PortletClient } from './api/define-client.js'
export { createHub, register } from './api/document-hub.js'
export { connect } from './app/connect.js'
export type {
  AppHub,
  ConnectOptions,
  Hub,
  HubError,
  HubOptions,
  HubRouter,
  PartialActionInit,
  PortletConstants,
  PortletInit,
  SubmitResult,
} from './support/types.js'
