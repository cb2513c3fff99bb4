import type { Event } from "vscode";

/** Waits until any of the events fires. */
export function nextOf(...events: Event<unknown>[]): Promise<void> {
  return new Promise((resolve) => {
    const subscriptions = events.map((event) =>
      event(() => {
        for (const subscription of subscriptions) subscription.dispose();
        resolve();
      }),
    );
  });
}
