/** Why a request failed, as far as a visitor can do something about it. */
export type FailureReason =
  'offline' | 'unanswered' | 'tooLarge' | 'otherUser' | 'busy' | 'outdated' | 'unsure' | 'notFound'

/** The portal's `messages` translate each as `window.<name>`. */
export const FAILURE_TEXTS: Readonly<Record<FailureReason | 'requestFailed', string>> = {
  requestFailed: "That didn't work.",
  offline: 'Check the connection.',
  unanswered:
    "It may have arrived, but no answer did. Check the connection, and send it again unchanged: it won't run twice.",
  tooLarge: 'It is over the size limit.',
  otherUser: 'Another user has logged in since this page was loaded. Load it again.',
  busy: "It didn't run, because the portal is still busy. Try again shortly.",
  outdated: 'This window had changed in the meantime. Check it, and try again.',
  notFound: "This doesn't exist, or no longer does.",
  unsure: "It isn't known whether that went through. Check before trying again.",
}

export type FailureTexts = Partial<typeof FAILURE_TEXTS>

interface Failure {
  code?: string
  status?: number
  reason?: FailureReason
}

function reasonOf({ code, status, reason }: Failure): FailureReason | undefined {
  if (reason || code === 'unsure') return reason ?? 'unsure'
  if (code === 'network' || code === 'timeout') return 'offline'
  if (status === 413 || status === 414) return 'tooLarge'
}

/** What a visitor reads. A reason that the site hasn't translated is left out, and so is the developer's message. */
export function describeFailure(failure: Failure, translated: FailureTexts = {}): string {
  const texts = translated.requestFailed ? translated : { ...FAILURE_TEXTS, ...translated }
  const reason = reasonOf(failure)
  // Nobody must take this one for a plain failure, whatever its language.
  if (reason === 'unsure') return texts.unsure ?? FAILURE_TEXTS.unsure
  return [texts.requestFailed, reason && texts[reason]].join(' ').trim()
}
