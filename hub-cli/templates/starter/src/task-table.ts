import { database } from './database.js'

export interface Task {
  id: number
  title: string
  done: 0 | 1
}

database.exec(
  'CREATE TABLE IF NOT EXISTS tasks (id INTEGER PRIMARY KEY, title TEXT NOT NULL, done INTEGER NOT NULL DEFAULT 0)',
)

export const listTasks = (): Task[] => database.prepare('SELECT id, title, done FROM tasks ORDER BY id').all() as Task[]

export function addTask(title: string): void {
  database.prepare('INSERT INTO tasks (title) VALUES (?)').run(title)
}

export function finishTask(id: number): void {
  database.prepare('UPDATE tasks SET done = 1 WHERE id = ?').run(id)
}
