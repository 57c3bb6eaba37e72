export type Cacheability = 'cacheLevelFull' | 'cacheLevelPortlet' | 'cacheLevelPage'
