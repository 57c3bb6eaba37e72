/** What all servers on one broker agree on. */
export interface BrokerClock {
  /** Changes whenever the count may have gone back, as it may at a restart or a failover. */
  epoch: string
  /** Signs the topics that a browser may hear. */
  secret: string
  /** The number of messages so far. */
  count: number
}

/** Numbers each message, and hands it to every server in that order. */
export interface Channel {
  /** Starts a clock if there is none. */
  readClock(): Promise<BrokerClock>
  /** For when the count has gone back all the same, as after a restore from a backup. */
  startEpoch(): Promise<unknown>
  /** Resolves to the message's version: the epoch, a dot and its count. */
  publish(text: string): Promise<string>
  /** `onMessage` gets a version, a space and the text, and `onChange` hears of a lost or a new connection. Resolves to the function that stops listening. */
  listen(onMessage: (message: string) => void, onChange: () => void): Promise<() => unknown>
}

/** Carries broadcasts between servers: `postgresBroker(sql)` or `redisBroker(client)`. Its members are not public. */
export interface Broker {
  readonly name: string
  /** @internal */
  readonly channel: Channel
}
