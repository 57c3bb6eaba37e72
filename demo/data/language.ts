export const LANGUAGES = ['en', 'de'] as const

export type Text = Record<(typeof LANGUAGES)[number], string>

export const translate = (text: Text, locale: string): string => text[locale as keyof Text] ?? text.en

export const formatPrice = (cents: number, locale: string): string =>
  (cents / 100).toLocaleString(locale, { style: 'currency', currency: 'EUR' })

export const formatTime = (time: number, locale: string): string =>
  new Date(time).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })
