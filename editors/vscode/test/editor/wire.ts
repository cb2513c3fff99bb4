import type { Page } from "playwright-core";

/** Stands between the window and the extension host, so that a test can make the window lag behind. */
export class Wire {
  private held: { text: string; deliver: () => void }[] | undefined;

  /** Takes effect when the page next loads. */
  static async tap(page: Page): Promise<Wire> {
    const wire = new Wire();
    await page.routeWebSocket(/./, (window) => {
      window.connectToServer().onMessage((message) => {
        const deliver = (): void => window.send(message);
        if (wire.held) wire.held.push({ text: message.toString(), deliver });
        else deliver();
      });
    });
    return wire;
  }

  hold(): void {
    this.held = [];
  }

  holds(text: string): boolean {
    return this.held?.some((message) => message.text.includes(text)) ?? false;
  }

  release(): void {
    for (const { deliver } of this.held ?? []) deliver();
    this.held = undefined;
  }
}
