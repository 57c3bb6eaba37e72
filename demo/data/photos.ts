import { records } from './database.js'

const DAY_MS = 24 * 60 * 60 * 1000

const photos = records<{ type: string; base64: string }>('photo', DAY_MS)

/** Keeps the photo for a day, and gives its id. A real shop would use object storage. */
export async function savePhoto(file: File): Promise<string> {
  const id = crypto.randomUUID()
  await photos.write(id, 'file', { type: file.type, base64: Buffer.from(await file.arrayBuffer()).toString('base64') })
  return id
}

export async function readPhoto(id: string): Promise<Blob | undefined> {
  const photo = (await photos.read(id)).get('file')
  return photo && new Blob([Buffer.from(photo.base64, 'base64')], { type: photo.type })
}
