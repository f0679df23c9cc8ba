// Crs-table writes the table of internal/geo/crs/registry from PROJ's database, into the current folder:
//
//	go generate ./internal/geo/crs/registry
package main

import (
	"bytes"
	"compress/gzip"
	"flag"
	"log"
	"os"
	"strings"

	"github.com/densitile/densitile/internal/sqlite"
)

func main() {
	path := flag.String("db", "/usr/share/proj/proj.db", "PROJ's database")
	flag.Parse()
	handle, err := sqlite.Open(*path, "mode=ro")
	check(err)
	db := newDatabase(handle)
	datums := readDatums(db)
	findShifts(db, datums)
	write("datums.tsv.gz", datums.records())
	geographic, other := systemRecords(db, datums)
	write("geographic.tsv.gz", geographic)
	write("other.tsv.gz", other)
	for _, row := range db.query(`SELECT key, value FROM metadata WHERE key IN ('EPSG.VERSION', 'ESRI.VERSION')`) {
		log.Println(row["key"], row["value"])
	}
}

func write(name string, records [][]string) {
	var packed bytes.Buffer
	writer, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	check(err)
	for _, record := range records {
		_, err = writer.Write([]byte(strings.Join(record, "\t") + "\n"))
		check(err)
	}
	check(writer.Close())
	check(os.WriteFile(name, packed.Bytes(), 0o644))
	log.Printf("%s: %d records, %d bytes", name, len(records), packed.Len())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
