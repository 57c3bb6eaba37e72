import { html } from 'hono/html'
import { definePortlet, type RenderContext } from 'portlet-hub/server'
import * as v from 'valibot'
import { announce } from '../data/activity.js'
import { readPhoto, savePhoto } from '../data/photos.js'

const MB = 1024 * 1024
const PHOTO_TYPES = ['image/jpeg', 'image/png', 'image/webp'] as const

const Question = v.object({
  email: v.pipe(v.string('badEmail'), v.trim(), v.email('badEmail')),
  question: v.pipe(v.string('badQuestion'), v.trim(), v.minLength(10, 'badQuestion'), v.maxLength(500, 'badQuestion')),
  photo: v.optional(v.pipe(v.file('badPhoto'), v.mimeType(PHOTO_TYPES, 'badPhoto'), v.maxSize(2 * MB, 'badPhoto'))),
})

interface Asked {
  question: string
  photoId?: string
}

function questionForm(c: RenderContext) {
  const form = c.formFor(Question, undefined, { name: 'ask' })
  return html`<form class="stack" ${form.attributes} enctype="multipart/form-data" novalidate>
    <p class="muted">${c.message('intro')}</p>
    ${form.textarea('question', c.message('question'), { rows: 2 })}
    <div class="columns">
      ${form.input('email', c.message('email'), { type: 'email', autocomplete: 'email' })}
      ${form.input('photo', c.message('photo'), { type: 'file', accept: PHOTO_TYPES.join() })}
    </div>
    <button>${c.message('send')}</button>
  </form>`
}

const receipt = (c: RenderContext, { question, photoId }: Asked) =>
  html`<form class="stack" method="post" action="${c.actionUrl({ name: 'again' })}">
    <p class="notice" role="status">${c.message('thanks')}</p>
    <blockquote>${question}</blockquote>
    ${photoId && html`<img class="photo" src="${c.resourceUrl({ parameters: { photoId }, cacheability: 'cacheLevelFull' })}" alt="${c.message('yourPhoto')}">`}
    <button class="quiet">${c.message('again')}</button>
  </form>`

export default definePortlet({
  name: 'clinic',
  title: { en: 'Plant clinic', de: 'Pflanzenklinik' },
  category: { en: 'Shop', de: 'Laden' },
  messages: {
    en: {
      intro: 'Yellow leaves, or holes in the lettuce? Ask our gardeners.',
      question: 'Your question',
      email: 'Email',
      photo: 'Photo (optional)',
      send: 'Send question',
      badQuestion: 'Write 10 to 500 characters.',
      badEmail: 'Enter an email address.',
      badPhoto: 'Choose a JPEG, PNG or WebP of up to 2 MB.',
      thanks: 'Thank you. Your question is on the team’s live feed.',
      yourPhoto: 'The photo that you sent',
      again: 'Ask another question',
    },
    de: {
      intro: 'Gelbe Blätter oder Löcher im Salat? Fragen Sie unsere Gärtnerei.',
      question: 'Ihre Frage',
      email: 'E-Mail',
      photo: 'Foto (freiwillig)',
      send: 'Frage senden',
      badQuestion: 'Schreiben Sie 10 bis 500 Zeichen.',
      badEmail: 'Geben Sie eine E-Mail-Adresse ein.',
      badPhoto: 'Wählen Sie ein JPEG, PNG oder WebP bis 2 MB.',
      thanks: 'Danke. Ihre Frage steht im Liveticker des Teams.',
      yourPhoto: 'Ihr eingesandtes Foto',
      again: 'Noch eine Frage stellen',
    },
  },
  // Above the schema's limit, so that a photo that is a little too large gets a field error and not a 413.
  limits: { uploadBytes: 10 * MB },
  render(c) {
    const asked = c.session.get<Asked>('asked')
    return asked ? receipt(c, asked) : questionForm(c)
  },
  action: {
    async ask(c) {
      const bound = await c.bind(Question)
      if (!bound.ok) return
      const { question, email, photo } = bound.value
      c.session.set('asked', { question, photoId: photo && (await savePhoto(photo)) } satisfies Asked)
      await announce(c, 'question', { question, email })
    },
    again: (c) => c.session.remove('asked'),
  },
  resource: async (c) => new Response((await readPhoto(c.parameters.getValue('photoId', ''))) ?? c.notFound()),
})
