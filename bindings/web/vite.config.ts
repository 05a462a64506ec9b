import { defineConfig } from "vite";

import { offline, singleFile } from "./tools/plugins.ts";

export default defineConfig({
  // Relative addresses let the site stand under any path.
  base: "./",
  plugins: [offline(), singleFile()],
  build: {
    chunkSizeWarningLimit: 1000,
    modulePreload: false,
    rolldownOptions: {
      input: { index: "index.html", offline: "src/offline/service-worker.ts" },
      output: {
        // A service worker serves its own folder, and must keep its name.
        entryFileNames: ({ name }) =>
          name === "offline" ? "offline.js" : "assets/[name]-[hash].js",
      },
    },
  },
});
