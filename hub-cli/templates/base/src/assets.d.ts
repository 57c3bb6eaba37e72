// A client may import styles.
declare module '*.css'
