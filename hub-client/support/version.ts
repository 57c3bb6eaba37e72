/** That of package.json, which a test checks. Two copies on one page share their hub, and compare this first. */
export const VERSION = '0.2.0'
