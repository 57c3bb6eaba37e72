import { DescriptorError, readDescriptor } from '../../../hub-server/descriptor/index.js'

export const app = (body: string) => `<portlet-app>${body}</portlet-app>`
export const portlet = (body = '', name = 'p') => `<portlet><portlet-name>${name}</portlet-name>${body}</portlet>`
export const read = (body: string, rest = '') => readDescriptor(app(portlet(body) + rest))
export const entry = (body: string, rest = '') => read(body, rest).portlets[0]!

export function mistake(run: () => unknown): DescriptorError {
  try {
    run()
  } catch (error) {
    if (error instanceof DescriptorError) return error
    throw error
  }
  throw new Error('It was accepted')
}

export const NAMESPACE = 'http://xmlns.jcp.org/xml/ns/portlet'

export const shop = `<?xml version="1.0" encoding="UTF-8"?>
<portlet-app xmlns="${NAMESPACE}" xmlns:s="urn:shop" version="3.0">
  <portlet>
    <portlet-name>cart</portlet-name>
    <portlet-class>shop.Cart</portlet-class>
    <init-param><name>currency</name><value>€</value></init-param>
    <expiration-cache>60</expiration-cache>
    <cache-scope>public</cache-scope>
    <supports>
      <mime-type>text/html</mime-type>
      <portlet-mode>EDIT</portlet-mode>
      <window-state>Half</window-state>
    </supports>
    <supported-locale>de</supported-locale>
    <portlet-info><title>Café cart</title></portlet-info>
    <portlet-preferences>
      <preference><name>size</name><value>10</value><value>20</value></preference>
      <preference><name>region</name><value>eu</value><read-only>true</read-only></preference>
    </portlet-preferences>
    <security-role-ref><role-name>boss</role-name><role-link>admin</role-link></security-role-ref>
    <supported-processing-event><qname>s:add</qname></supported-processing-event>
    <supported-public-render-parameter>category</supported-public-render-parameter>
    <dependency><name>PortletHub</name><scope>javax.portlet</scope><version>3.0.0</version></dependency>
    <multipart-config><max-file-size>1000</max-file-size><max-request-size>5000</max-request-size></multipart-config>
  </portlet>
  <filter><filter-name>log</filter-name><lifecycle>RENDER_PHASE</lifecycle></filter>
  <filter-mapping><filter-name>log</filter-name><portlet-name>*</portlet-name></filter-mapping>
  <default-namespace>urn:default</default-namespace>
  <event-definition><qname>s:add</qname><alias>s:put</alias></event-definition>
  <public-render-parameter><identifier>category</identifier><name>group</name></public-render-parameter>
</portlet-app>
`

export const cart = {
  name: 'cart',
  title: 'Café cart',
  messages: { en: { 'javax.portlet.title': 'Café cart' }, de: {} },
  modes: ['view', 'edit'],
  windowStates: ['half'],
  preferences: { size: ['10', '20'], region: { values: ['eu'], readOnly: true } },
  initParameters: { currency: '€' },
  cache: { seconds: 60, scope: 'public' },
  roleLinks: { boss: 'admin' },
  eventNames: { add: ['{urn:shop}add', '{urn:shop}put'] },
  publicParameters: { category: '{urn:default}group' },
  dependencies: [{ name: 'PortletHub', scope: 'javax.portlet', version: '3.0.0' }],
  limits: { fileBytes: 1000, uploadBytes: 5000 },
}

export const pluto = `<?xml version="1.0" encoding="UTF-8"?>
<pluto-portal-driver xmlns="http://portals.apache.org/pluto/xsd/pluto-portal-driver-config.xsd" version="1.1">
  <portal-name>driver</portal-name>
  <render-config default="Café Shop">
    <page name="Café Shop" uri="/WEB-INF/themes/default.jsp">
      <portlet context="/shop" name="Cart"/>
      <portlet context="/shop" name="Catalog"/>
    </page>
    <page name="Empty"/>
  </render-config>
</pluto-portal-driver>
`

export const pages = [
  {
    path: '/shop',
    id: 'shop',
    title: { fr: 'Café', en: 'Shop' },
    roles: ['buyer'],
    hidden: false,
    windows: {
      banner: 'banner',
      help: 'help',
      list: 'shop/catalog',
      cart: {
        portlet: 'cart',
        title: 'Cart',
        roles: [],
        preferences: { size: ['5'], region: { values: ['eu'], readOnly: true } },
      },
    },
    layout: ['banner', [{ windows: ['list'], width: 2 }, ['cart', 'help']]],
  },
  { path: '/orders/:id', windows: {} },
]

export const utf8 = (text: string) => new TextEncoder().encode(text)
export const utf16le = (text: string) => Buffer.from(text, 'utf16le')
export const utf16be = (text: string) => utf16le(text).swap16()
export const utf32le = (text: string) => Buffer.from(Uint32Array.from([...text], (c) => c.codePointAt(0)!).buffer)
export const windows1252 = (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1')
