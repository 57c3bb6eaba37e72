// Listeners and actions: addEventListener, removeEventListener, newParameters, action and portlet.onError.
;((id) => {
  const form = document.getElementById(`${id}-form`)
  const list = form.querySelector('ul')
  const alert = form.querySelector('[role=alert]')

  function onPick(_type, { sku, name, packets }) {
    const line = form.querySelector('template').content.firstElementChild.cloneNode(true)
    line.querySelector('span').textContent = name
    Object.assign(line.querySelector('input'), { name: sku, value: packets })
    form.elements[sku]?.closest('li').remove()
    list.append(line)
  }

  portlet.register(id).then((hub) => {
    // The standard wants a state listener before any action, even from a portlet that has no state.
    hub.addEventListener('portlet.onStateChange', () => {})
    hub.addEventListener('portlet.onError', (_type, error) => {
      alert.textContent = error.message
    })

    // The type of a client event is a regular expression.
    const listen = () => hub.addEventListener('^planner\\.pick$', onPick)
    let handle = listen()
    form.querySelector('[type=checkbox]').addEventListener('change', ({ target }) => {
      if (target.checked) hub.removeEventListener(handle)
      else handle = listen()
    })

    form.addEventListener('submit', (event) => {
      event.preventDefault()
      if (hub.isInProgress()) return
      alert.textContent = ''
      const parameters = hub.newParameters({ 'javax.portlet.action': ['buy'] })
      // A failure has gone to the error listener already.
      hub.action(parameters, form).then(
        () => list.replaceChildren(),
        () => {},
      )
    })
  })
})(document.currentScript.dataset.window)
