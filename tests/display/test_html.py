from moea_kit._display import html


def test_every_piece_keeps_its_strings_as_text():
    words = '<i a="b">&\ud800'
    pieces = [
        html.paragraph(words, bold=words),
        html.bullets([words]),
        html.table([words], [[(words, True), (words, False)]]),
        html.picture(b"png", words),
        html.bar(1, 2, words),
    ]
    shown = html.box(*pieces)
    assert shown.count("&lt;i a=&quot;b&quot;&gt;&amp;\\ud800") == 8 and "mathjax_ignore" in shown
    assert shown.count("<b>") == 2 and "base64,cG5n" in shown
