const STEP = 0x9e3779b9 | 0;

function mix(state: number): number {
  let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
  return mixed ^ (mixed >>> 15);
}

/** A small seeded generator. Stored cases depend on its exact sequence, so it must never change. */
export class Random {
  #state: number;

  constructor(...seeds: number[]) {
    this.#state = 0;
    for (const seed of seeds) this.#state = (this.word() ^ seed) | 0;
  }

  /** 32 bits: a counter put through an integer hash. */
  word(): number {
    this.#state = (this.#state + STEP) | 0;
    return mix(this.#state);
  }

  fraction(): number {
    return (this.word() >>> 0) / 2 ** 32;
  }

  /** Both ends are included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  /** `bytes` must start its buffer. */
  fill(bytes: Uint8Array): void {
    const words = new Int32Array(bytes.buffer, 0, bytes.length >>> 2);
    const start = this.#state | 0;
    for (let at = 0; at < words.length; at++) words[at] = mix((start + Math.imul(at + 1, STEP)) | 0);
    this.#state = (start + Math.imul(words.length, STEP)) | 0;
    for (let at = words.length * 4; at < bytes.length; at++) bytes[at] = this.word();
  }
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
