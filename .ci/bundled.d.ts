// drviz/exports/web/html_page.py defines these from player.html and player.css.
declare const MARKUP: string;
declare const STYLE: string;
