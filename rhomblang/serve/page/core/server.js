// Requests to the server. None throws: a failure is an answer with diagnostics.

/** @import { Answer } from "./types.js" */

/**
 * @param {string} message
 * @param {string} hint
 */
export function failure(message, hint) {
  return { failed: true, diagnostics: [{ severity: "error", message, hint }] };
}

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Answer & Record<string, any>>}
 */
export async function ask(path, options = {}) {
  try {
    const response = await fetch(`api/${path}`, options);
    const isJson = response.headers.get("Content-Type") === "application/json";
    return isJson ? await response.json() : { blob: await response.blob() };
  } catch {
    const hint = "start `rhomblang serve` again; your work is kept in this browser";
    return { ...failure("the server does not answer", hint), isOffline: true };
  }
}

/**
 * @param {string} path
 * @param {object} body
 * @param {RequestInit} options
 */
export function send(path, body, options = {}) {
  const headers = { "Content-Type": "application/json" };
  return ask(path, { method: "POST", headers, body: JSON.stringify(body), ...options });
}

/** @param {Blob} blob */
export function upload(blob) {
  return ask("uploads", { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body: blob });
}
