// A child process. Arguments: the database's address, the writer's name, and how many rounds to write.
import { once } from 'node:events'
import { connect } from './connect.js'

const [address, name, rounds] = process.argv.slice(2) as [string, string, string]
const { store, close } = connect(address)
const report = (message: string | number) => new Promise((resolve) => process.send!(message, resolve))

const go = once(process, 'message')
await report('ready')
await go

for (let round = 1; round <= Number(rounds); round++) {
  const shared = Array.from({ length: 40 }, (_, index) => [`shared ${index}`, `${name} ${round} `.repeat(100)] as const)
  // Opposite orders would deadlock a store that locks name by name.
  if (name === 'b') shared.reverse()
  await store.write('record', new Map([...shared, [`${name} ${round}`, 'kept']]))
  await report(round)
}
await close()
process.disconnect()
