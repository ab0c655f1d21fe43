import { form, notify } from "../core/actions.js";
import { ApiError, get, send } from "../core/api.js";
import { field, h } from "../core/dom.js";

/** @param {string} name @param {AutoFill} autocomplete */
const secret = (name, autocomplete) => h("input", { type: "password", name, autocomplete, required: true });

function goHome() {
  location.hash = "#/";
  dispatchEvent(new Event("sessiondoubt"));
}

/** @returns {Part} */
export function loginView() {
  const name = h("input", { name: "name", autocomplete: "username", autocapitalize: "off", required: true });
  const password = secret("password", "current-password");
  const logIn = async () => {
    await send("POST", "session", { name: name.value.trim(), password: password.value }).finally(() => (password.value = ""));
    goHome();
  };
  requestAnimationFrame(() => name.focus());
  return {
    element: form(
      "card login",
      logIn,
      h("h1", {}, "Log in"),
      location.hash.endsWith("/spent") && h("p", "warning", "That link has been used, or is too old."),
      field("Name", name),
      field("Password", password),
      h("button", "primary", "Log in"),
      h("p", "remark", "Accounts and links are made on the runtime's PC, with ", h("code", {}, "mimo user"), "."),
    ),
    update() {},
  };
}

/** @returns {Part} */
export function passwordView() {
  const current = secret("current", "current-password"),
    fresh = secret("password", "new-password"),
    again = secret("again", "new-password");
  const currentField = field("Current password", current);
  fresh.minLength = 8;
  get("session").then((/** @type {Session} */ session) => (currentField.hidden = current.disabled = !session.hasPassword));
  const change = async () => {
    if (fresh.value !== again.value) throw new ApiError("The two new passwords differ.", 0);
    await send("PUT", "session/password", { current: current.value, password: fresh.value });
    goHome();
    notify("The password is set.");
  };
  return {
    element: form(
      "card login",
      change,
      h("h1", {}, "Password"),
      currentField,
      field("New password, at least 8 characters", fresh),
      field("Again", again),
      h("button", "primary", "Set it"),
    ),
    update() {},
  };
}
