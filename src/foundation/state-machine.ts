import { MediaError } from './errors.js';

/** For each state, the states that may follow it. */
export type Transitions<State extends string> = Readonly<Record<State, readonly State[]>>;

/** A current state that can only change along declared transitions. */
export class StateMachine<State extends string> {
  constructor(
    private readonly owner: string,
    private readonly transitions: Transitions<State>,
    private state: State,
    private readonly onChange: (from: State, to: State) => void,
  ) {}

  get current(): State {
    return this.state;
  }

  is(...states: readonly State[]): boolean {
    return states.includes(this.state);
  }

  /** Throws unless the current state is one of those in which `operation` is allowed. */
  require(operation: string, ...states: readonly State[]): void {
    if (!this.is(...states)) {
      throw new MediaError('invalid-operation', `${this.owner} cannot ${operation} in state ${this.state}`);
    }
  }

  moveTo(next: State): void {
    const previous = this.state;
    if (!this.transitions[previous].includes(next)) {
      throw new MediaError('invalid-operation', `${this.owner} cannot go from ${previous} to ${next}`);
    }
    this.state = next;
    this.onChange(previous, next);
  }
}
