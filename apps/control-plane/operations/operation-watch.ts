import { EventEmitter } from 'node:events';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Host } from '#host';
import { listen } from '#postgres';
import { Registry, type Operation } from '#registry';
import { WAIT_TIME } from '../limits.ts';
import { find, FINISHED_CHANNEL } from './operation-rows.ts';

/** A notification can be missed, so a waiter also looks this often. */
const POLL_MS = 1000;

/** Wakes those who wait for an operation, in whichever process it finishes. */
@Injectable()
export class OperationWatch implements OnApplicationShutdown {
  private readonly finished = new EventEmitter().setMaxListeners(0);
  private listener: ReturnType<typeof listen> | undefined;

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
  ) {}

  /** The operation once it has finished, or as it is when the caller has left or waited as long as one may. */
  async untilFinished(id: string, signal: AbortSignal): Promise<Operation> {
    this.listener ??= listen(this.host.config.databaseUrl, {
      channels: [FINISHED_CHANNEL],
      onNotification: (_channel, payload) => void this.finished.emit(payload),
      onConnect: () => this.finished.eventNames().forEach((name) => this.finished.emit(name)),
    });
    const deadline = Date.now() + WAIT_TIME.max;
    for (;;) {
      let wake: (told?: Operation) => void = () => undefined;
      const woken = new Promise<Operation | undefined>((resolve) => (wake = resolve));
      const timer = setTimeout(wake, POLL_MS);
      // Subscribing comes before reading, so that a finish between the two is not missed.
      this.finished.once(id, wake);
      try {
        const operation = await find(this.registry, id);
        if (operation.finishedAt || signal.aborted || Date.now() > deadline) return operation;
        const told = await woken;
        if (told) return told;
      } finally {
        clearTimeout(timer);
        this.finished.off(id, wake);
      }
    }
  }

  /** Spares those who wait in the process that finished it the notification, and a read. */
  tell(finished: Operation): void {
    this.finished.emit(finished.id, finished);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.listener?.close();
  }
}
