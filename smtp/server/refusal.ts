/** Thrown to turn a command down. Its message is the reply. */
export class Refusal extends Error {}

/** Thrown when the connection is gone, which ends that session alone. */
export class Hangup extends Error {}
