/** Never returns: the host throws a `malformed` MediaError through every frame of this module. */
export declare function reject(cause: string): void;
