// The partial action: startPartialAction, a request of the client's own, then setPageState.
;((id) => {
  const form = document.getElementById(`${id}-form`)
  const { postcode, answer } = form.elements

  portlet.register(id).then((hub) => {
    hub.addEventListener('portlet.onStateChange', async (_type, state, renderData) => {
      postcode.value = state.getValue('postcode', '')
      // After Back and Forward there is no fresh renderData.
      answer.value = renderData?.content ?? (await (await fetch(await hub.createResourceUrl())).text())
    })
    hub.addEventListener('portlet.onError', (_type, error) => {
      answer.value = error.message
    })

    form.addEventListener('submit', (event) => {
      event.preventDefault()
      if (hub.isInProgress()) return
      hub.startPartialAction().then(
        ({ url, setPageState }) => {
          const request = new XMLHttpRequest()
          request.open('POST', url)
          request.addEventListener('loadend', () => setPageState(request.responseText || null))
          request.send(new URLSearchParams(new FormData(form)))
        },
        // A failure has gone to the error listener already.
        () => {},
      )
    })
  })
})(document.currentScript.dataset.window)
