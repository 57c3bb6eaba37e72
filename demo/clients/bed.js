// Render state: setRenderState, setPortletState, newState, portlet modes and window states.
;((id) => {
  const form = document.getElementById(`${id}-form`)
  const sliders = form.querySelectorAll('[type=range]')
  const { tips, enlarge, reset } = form.elements

  function draw() {
    for (const { name, value } of sliders) form.querySelector(`[data-shows=${name}]`).textContent = value
    const [length, width] = [...sliders].map(({ value }) => value)
    const bed = form.querySelector('[data-bed]')
    bed.setAttribute('width', length)
    bed.setAttribute('height', width)
    bed.ownerSVGElement.setAttribute('viewBox', `${length / 2 - 210} ${width / 2 - 110} 420 220`)
  }

  portlet.register(id).then((hub) => {
    const { VIEW, HELP, NORMAL, MAXIMIZED } = hub.constants
    let current

    hub.addEventListener('portlet.onStateChange', (_type, state) => {
      current = state
      for (const slider of sliders) slider.value = state.getValue(slider.name, slider.defaultValue)
      form.querySelector('[data-help]').hidden = state.getPortletMode() !== HELP
      tips.setAttribute('aria-pressed', state.getPortletMode() === HELP)
      enlarge.setAttribute('aria-pressed', state.getWindowState() === MAXIMIZED)
      draw()
    })

    function change(edit) {
      if (hub.isInProgress()) return
      const state = hub.newState(current)
      edit(state)
      hub.setRenderState(state)
    }

    form.addEventListener('input', draw)
    form.addEventListener('change', ({ target }) => change((state) => state.setValue(target.name, target.value)))

    tips.hidden = !hub.portletModes.includes(HELP)
    tips.addEventListener('click', () =>
      change((state) => state.setPortletMode(state.portletMode === HELP ? VIEW : HELP)),
    )

    enlarge.hidden = !hub.windowStates.includes(MAXIMIZED)
    enlarge.addEventListener('click', () =>
      change((state) => state.setWindowState(state.windowState === MAXIMIZED ? NORMAL : MAXIMIZED)),
    )

    // setPortletState is the earlier name of setRenderState, which older clients still use.
    reset.addEventListener('click', () => hub.isInProgress() || hub.setPortletState(hub.newState()))
  })
})(document.currentScript.dataset.window)
