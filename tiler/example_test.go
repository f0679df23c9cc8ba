package tiler_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/densitile/densitile/tiler"
)

// A Server can be mounted anywhere in another program's routes.
func ExampleOpen() {
	tiles, err := tiler.Open([]string{"../testdata/format1/trees.dtile"}, tiler.Options{CacheSize: 64 << 20})
	if err != nil {
		log.Fatal(err)
	}
	defer tiles.Close()
	mux := http.NewServeMux()
	mux.Handle("/maps/", http.StripPrefix("/maps", tiles))

	w := httptest.NewRecorder()
	mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/maps/tiles/trees/hex/2/2/1.png", nil))
	fmt.Println(w.Code, w.Header().Get("Content-Type"))
	// Output: 200 image/png
}
