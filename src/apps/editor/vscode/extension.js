"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * Starts `pieq lsp`, which does all the work.
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
async function activate(context) {
  const command = vscode.workspace.getConfiguration("pieq").get("path", "pieq");
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.lla");
  const client = new LanguageClient(
    "pieq",
    "pieq",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "lla" }], synchronize: { fileEvents } },
  );
  context.subscriptions.push(fileEvents, client);
  try {
    await client.start();
  } catch {
    await vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install pieq, or set pieq.path.`);
  }
}

module.exports = { activate };
