// Node has WebAssembly, but only the DOM's declarations describe it.
declare namespace WebAssembly {
  class Module {
    constructor(bytes: Uint8Array);
  }
  class Memory {
    constructor(pages: { initial: number; maximum: number });
    grow(pages: number): number;
  }
}
