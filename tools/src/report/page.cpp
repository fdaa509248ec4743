#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "archive/json.hpp"
#include "plot/plot.hpp"
#include "plot/scale.hpp"

namespace foursplit::cli {
namespace {

using plot::escape;

constexpr std::size_t longest_list = 20;

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
:root { color-scheme: light dark; --ground: #fff; --ink: #1f2328; --faint: #59626d; --rule: #d8dde3; }
@media (prefers-color-scheme: dark) { :root { --ground: #14171c; --ink: #e2e6eb; --faint: #9ba5b1; --rule: #333a44; } }
body { max-width: 1100px; margin: 0 auto; padding: 24px; background: var(--ground); color: var(--ink);
       font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 0; padding-bottom: 4px; font-size: 18px; border-bottom: 1px solid var(--rule); }
p, figure, dl, dd { margin: 0; }
header p, section p, figcaption, dt { color: var(--faint); }
section { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 16px 32px; margin-top: 28px; }
h2, section p, dl, details { grid-column: 1 / -1; }
figure { break-inside: avoid; }
figcaption, dt { font-size: 13px; }
figcaption { padding: 2px 6px; }
svg { display: block; width: 100%; max-width: 620px; height: auto; }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(165px, 1fr)); gap: 10px 16px; }
details { overflow-x: auto; }
summary { cursor: pointer; }
body > details { margin-top: 28px; }
section p.caution { padding: 6px 12px; color: var(--ink); border-left: 4px solid #d98e04; }
table { margin-top: 8px; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 12px; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--rule); }
th:first-child, td:first-child { text-align: left; white-space: normal; }
</style>
)";

std::string display(const Facts& value) {
  if (value.is_text()) return value.text();
  if (value.is_bool()) return value.boolean() ? "yes" : "no";
  if (value.is_integer()) return detail::compact_json(value);
  if (value.is_number()) return cli::display(value.number());
  if (!value.is_list()) return "none";
  std::string text;
  for (std::size_t i = 0; i < std::min(value.size(), longest_list); ++i) {
    text += (i > 0 ? ", " : "") + (value.at(i).is_list() ? "…" : display(value.at(i)));
  }
  return value.size() > longest_list ? fmt::format("{}, … ({} in all)", text, value.size()) : text;
}

}  // namespace

std::string display(double number) {
  return std::isnan(number) ? "undefined" : plot::short_number(number, 6);
}

Page::Page(std::string_view title, std::string_view subtitle)
    : html_(fmt::format("{0}<title>{1}</title>\n</head>\n<body>\n<header><h1>{1}</h1><p>{2}</p></header>\n",
                        head, escape(title), escape(subtitle))) {}

void Page::end_section() {
  if (std::exchange(in_section_, false)) html_ += "</section>\n";
  if (!appendix_start_) return;
  appendices_ += html_.substr(*appendix_start_) + "</details>\n";
  html_.resize(*std::exchange(appendix_start_, std::nullopt));
}

void Page::appendix(std::string_view heading) {
  end_section();
  appendix_start_ = html_.size();
  in_section_ = true;
  html_ += fmt::format("<details><summary>{}</summary><section>\n", escape(heading));
}

void Page::section(std::string_view heading) {
  end_section();
  in_section_ = true;
  html_ += fmt::format("<section>\n<h2>{}</h2>\n", escape(heading));
}

void Page::paragraph(std::string_view text) { html_ += fmt::format("<p>{}</p>\n", escape(text)); }

void Page::caution(std::string_view text) {
  html_ += fmt::format("<p class=\"caution\">{}</p>\n", escape(text));
}

void Page::figure(const std::string& svg, std::string_view caption) {
  html_ += "<figure>" + svg;
  if (!caption.empty()) html_ += fmt::format("<figcaption>{}</figcaption>", escape(caption));
  html_ += "</figure>\n";
}

void Page::facts(const Facts& object) {
  html_ += "<dl>\n";
  for (const auto& [key, value] : object.members()) {
    if (value.empty() || value.is_object() || value == "") continue;
    html_ += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", escape(key), escape(display(value)));
  }
  html_ += "</dl>\n";
}

void Page::table(std::string_view title, const std::vector<std::vector<std::string>>& rows, bool open) {
  html_ += fmt::format("<details{}><summary>{}</summary><table>\n", open ? " open" : "", escape(title));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    html_ += "<tr>";
    for (const std::string& cell : rows[i])
      html_ += fmt::format("<{0}>{1}</{0}>", i == 0 ? "th" : "td", escape(cell));
    html_ += "</tr>\n";
  }
  html_ += "</table></details>\n";
}

std::string Page::finish() {
  end_section();
  return std::move(html_) + appendices_ + "</body>\n</html>\n";
}

}  // namespace foursplit::cli
