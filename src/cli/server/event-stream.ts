import type { ServerResponse } from 'node:http';
import type { Route } from './local-server.js';

/** Serves `/events`: a page hears the state, as JSON, when it connects and at each `announce`. */
export class EventStream {
  private readonly pages = new Set<ServerResponse>();

  constructor(private readonly state: () => unknown) {}

  readonly route: Route = ({ pathname }) => (pathname === '/events' ? (page) => this.join(page) : undefined);

  announce(): void {
    for (const page of this.pages) this.tell(page);
  }

  private join(page: ServerResponse): void {
    this.pages.add(page.writeHead(200, { 'Content-Type': 'text/event-stream' }));
    page.on('close', () => this.pages.delete(page));
    this.tell(page);
  }

  private tell(page: ServerResponse): void {
    page.write(`data: ${JSON.stringify(this.state())}\n\n`);
  }
}
