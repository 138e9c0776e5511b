package node_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// tab is the console in a real browser, worked with nothing but the keyboard.
type tab struct {
	t         *testing.T
	ctx       context.Context
	downloads string
}

func openTab(t *testing.T, link string) *tab {
	t.Helper()
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(Tool(t, "chromium")), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
	})
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	b := &tab{t: t, downloads: t.TempDir()}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b.ctx = ctx
	var listening sync.WaitGroup
	t.Cleanup(func() { closeTab(); stop(); listening.Wait() })
	b.do(chromedp.EmulateViewport(1280, 860))
	must(chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads}))(t)
	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for m, err := range messages { // exceptions, and whatever the content policy has stopped
			if err == nil && (m.IsException() || m.Source == "security") {
				t.Errorf("the browser says: %s", m.Text)
			}
		}
	})
	b.do(chromedp.Navigate(link))
	return b
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	Must(b.t, chromedp.Do(b.ctx, actions...))
}

func (b *tab) read(expression string) string {
	b.t.Helper()
	return must(chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")))(b.t)
}

// press sends a character with its key, as a keyboard does, so that a shortcut can keep it from being typed.
func (b *tab) press(keys ...string) {
	b.t.Helper()
	for _, key := range strings.Join(keys, "") {
		if unicode.IsControl(key) {
			b.do(chromedp.KeyEvent(string(key)))
			continue
		}
		must(chromedp.Call(b.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: string(key), Text: string(key)}))(b.t)
	}
}

// await waits until the page shows each text, with any blanks as one.
func (b *tab) await(texts ...string) {
	b.t.Helper()
	for deadline := time.Now().Add(Patience); ; time.Sleep(20 * time.Millisecond) {
		shown := strings.Join(strings.Fields(b.read("document.body.innerText")), " ")
		missing := slices.IndexFunc(texts, func(text string) bool { return !strings.Contains(shown, text) })
		if missing < 0 {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("the page never showed %q, but:\n%s", texts[missing], shown)
		}
	}
}

// reach presses Tab until it is on the control whose name begins so.
func (b *tab) reach(name string) {
	b.t.Helper()
	for range 100 {
		b.press(kb.Tab)
		if strings.HasPrefix(b.read(`(e => e.ariaLabel ?? (e.labels?.[0] ?? e).innerText)(document.activeElement)`), name) {
			return
		}
	}
	b.t.Fatalf("the keyboard cannot reach %q in:\n%s", name, b.read("document.body.innerText"))
}

func (b *tab) choose(name string, thenAwait ...string) {
	b.t.Helper()
	b.reach(name)
	b.press(kb.Enter)
	b.await(thenAwait...)
}

func (b *tab) downloaded(name string) (text []byte) {
	b.t.Helper()
	Eventually(b.t, name+" is downloaded", func() bool {
		text, _ = os.ReadFile(filepath.Join(b.downloads, name))
		return len(text) > 0
	})
	return text
}

// look checks that each control has a name, and that nothing came from elsewhere. It keeps a screenshot
// in the folder that CORDBOARD_SCREENSHOTS names, if any.
func (b *tab) look(name string) {
	b.t.Helper()
	if nameless := b.read(`[...document.querySelectorAll("a, button, input, select, summary")].
		filter(e => !(e.ariaLabel || e.labels?.length || e.textContent)).map(e => e.outerHTML)`); nameless != "" {
		b.t.Errorf("%s has controls without a name: %s", name, nameless)
	}
	if foreign := b.read(`performance.getEntriesByType("resource").map(e => e.name).filter(name => !name.startsWith(origin))`); foreign != "" {
		b.t.Errorf("%s loaded %s", name, foreign)
	}
	if folder := os.Getenv("CORDBOARD_SCREENSHOTS"); folder != "" {
		Write(b.t, folder, fmt.Sprint(name, ".png"), string(must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot()))(b.t)))
	}
}
