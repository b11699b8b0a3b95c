import "@sabaki/shudan/css/goban.css";
import "cm-chessboard/assets/chessboard.css";
import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/board.css";
import "./styles/play.css";
import "./styles/analysis.css";
import "./styles/layout.css";
import "./styles/pages.css";

import { render } from "preact";

import { App } from "./app";
import { migrate } from "./games/library";
import { ignoreSecondClicks } from "./ui/clicks";

migrate();
ignoreSecondClicks();
render(<App />, document.getElementById("app")!);
