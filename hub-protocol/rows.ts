/** Buttons with these names change a form's rows. Their value is the list to add to, or the row to remove. */
export const ADD_ROW = 'hub-add-row'
export const REMOVE_ROW = 'hub-remove-row'
