// Resources and client events: createResourceUrl and dispatchClientEvent.
;((id) => {
  const rows = document.getElementById(`${id}-rows`)

  portlet.register(id).then((hub) => {
    let latest = 0

    hub.addEventListener('portlet.onStateChange', async () => {
      const turn = ++latest
      // At this level the URL holds this window's state alone, public parameters included.
      const response = await fetch(await hub.createResourceUrl(null, hub.constants.PORTLET, 'rows'))
      const markup = await response.text()
      if (response.ok && turn === latest) rows.innerHTML = markup
    })

    rows.addEventListener('click', ({ target }) => {
      if (target.matches('button')) hub.dispatchClientEvent('planner.pick', { ...target.dataset })
    })
  })
})(document.currentScript.dataset.window)
