import account from './account.js'
import bed from './bed.js'
import cart from './cart.js'
import catalog from './catalog.js'
import categories from './categories.js'
import clinic from './clinic.js'
import delivery from './delivery.js'
import feed from './feed.js'
import login from './login.js'
import orders from './orders.js'
import plan from './plan.js'
import product from './product.js'
import search from './search.js'
import sowing from './sowing.js'
import stock from './stock.js'

export const portlets = [
  account,
  bed,
  cart,
  catalog,
  categories,
  clinic,
  delivery,
  feed,
  login,
  orders,
  plan,
  product,
  search,
  sowing,
  stock,
]
