// The entry point of the script that `portlet-hub dev` adds to each document.
import {
  DEV_SOCKET,
  type DevMessage,
  type DevState,
  describeProblem,
  type Problem,
} from '../../hub-protocol/development.js'
import { Inspector } from './inspector.js'
import { create, createPanel } from './panel.js'
import { Updater } from './updater.js'

const RETRY_MS = 200

const first: DevState = JSON.parse(document.currentScript?.dataset.state ?? '')
const updater = new Updater(first)
const panel = createPanel()
const inspector = new Inspector(panel)

function showProblems(title: string, problems: Problem[]): void {
  panel.querySelector('.problems')?.remove()
  if (!problems.length) return
  const texts = problems.map((problem) => create('pre', {}, describeProblem(problem)))
  const close = create('button', { onclick: () => showProblems('', []) }, 'Close')
  panel.append(create('div', { className: 'problems', role: 'alert' }, create('h2', {}, title), ...texts, close))
}

function onMessage(message: DevMessage): void {
  if ('event' in message) inspector.showEvent('server', message.event.name, message.event.payload)
  else if ('failure' in message) showProblems('The server has thrown an error', [message.failure])
  else {
    showProblems("What was saved doesn't run", message.state.problems)
    updater.follow(message.state)
  }
}

let socket: WebSocket

function listen(): void {
  socket = new WebSocket(location.origin.replace('http', 'ws') + DEV_SOCKET)
  socket.onmessage = ({ data }) => onMessage(JSON.parse(data))
  socket.onclose = () => setTimeout(listen, RETRY_MS)
}

listen()
// An open socket would keep the page out of the back-forward cache.
addEventListener('pagehide', () => Object.assign(socket, { onclose: null }).close())
addEventListener('pageshow', ({ persisted }) => persisted && listen())
