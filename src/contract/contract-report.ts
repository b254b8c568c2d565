/** How one component did with one of its types. */
export interface ContractReport {
  readonly name: string;
  readonly type: string;
  /** `skipped`: it cannot run on this machine, or there was nothing to feed it. */
  readonly outcome: 'passed' | 'failed' | 'skipped';
  /** The rules that it kept, in order. Testing ends at the first that it breaks. */
  readonly passed: readonly string[];
  /** Unless it passed: the rule and how it was broken, or why it was skipped. */
  readonly reason?: string;
}
