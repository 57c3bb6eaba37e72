type IsSame<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `typeOf(value).is<T>(true)` compiles only if the value has exactly that type, so `any` doesn't pass. */
export declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: IsSame<Actual, Expected>): void }
