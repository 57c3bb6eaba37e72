import { Hono } from 'hono'
import { languageDetector } from 'hono/language'
import { database } from './data/database.js'
import { LANGUAGES } from './data/language.js'
import { appShell } from './host/app-shell.js'
import { securityHeaders } from './host/security.js'
import { portal } from './portal.js'

export default new Hono()
  .use(securityHeaders)
  .use(languageDetector({ supportedLanguages: [...LANGUAGES], order: ['cookie', 'header'], caches: false }))
  .route('/app', appShell)
  .route('/', portal.app)
  .notFound(portal.notFound)

export const close = (): unknown => database.close()
