// The token lives in this tab alone, and goes only in a header, so no other page can use it.

/** @import {Problem} from "./types.js" */

export const token = {
  get: () => sessionStorage.getItem("token") ?? "",
  set: (/** @type {string} */ text) => sessionStorage.setItem("token", text.trim()),
};

export class Refusal extends Error {
  /** @param {number} status 0 if the node did not answer @param {Problem} problem */
  constructor(status, problem) {
    super(problem.error);
    this.status = status;
    this.problem = problem;
  }
}

/** @param {string} method @param {string} path @param {object} [body] @param {AbortSignal} [signal] */
async function request(method, path, body, signal) {
  const headers = { Authorization: `Bearer ${token.get().replace(/[^!-~]/g, "?")}`, "Content-Type": "application/json" };
  const response = await fetch(`api/v1${path}`, { method, headers, body: body && JSON.stringify(body), signal }).catch(() => {
    throw new Refusal(0, { error: "The node does not answer." });
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("unauthorized"));
  throw new Refusal(response.status, await response.json().catch(() => ({ error: `The node answered ${response.status}.` })));
}

const patience = 20_000;

/** @template T @param {string} path @returns {Promise<T>} */
export const get = async (path, wait = patience) => (await request("GET", path, undefined, AbortSignal.timeout(wait))).json();

/** @template T @param {string} path @param {object} [body] @returns {Promise<T>} */
export const post = async (path, body) => (await request("POST", path, body)).json();

/** @param {string} path */
export const remove = (path) => request("DELETE", path);

/** @param {string} path */
export async function download(path) {
  const response = await request("GET", path);
  const link = document.createElement("a");
  link.download = /filename="(.*)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1] ?? "";
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), patience);
}

/**
 * Tells of each line of a stream, until it ends.
 * @template T @param {string} path @param {AbortSignal} signal @param {(line: T) => void} tell
 */
export async function follow(path, signal, tell) {
  const reader = (await request("GET", path, undefined, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; (part = await reader?.read()) && !part.done; ) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) if (line) tell(JSON.parse(line));
  }
}

/** Spells the parameters that have a value. @param {Record<string, string|number|boolean|null|undefined>} values */
export const query = (values) => "?" + new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])));
