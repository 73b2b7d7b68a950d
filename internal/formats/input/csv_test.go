package input

import "testing"

func TestCSV(t *testing.T) {
	two := []string{`a|One, "two";` + "\n" + `three.|n="007"`, `b|Four.|n=""`}
	const quoted = `"One, ""two"";` + "\r\n" + `three."`
	checkSamples(t, "csv", []sample{
		{name: "commas", file: "id,text,n\na," + quoted + ",007\nb,Four.,\n", want: two},
		{name: "semicolons", file: "ID;Text;n\r\na;" + quoted + ";007\r\nb;Four.", want: two},
		{name: "tabs", file: "id\ttext\tn\na\t" + quoted + "\t007\nb\tFour.\t\n", want: two},
		{name: "Excel's hint", file: "sep=|\nid|text|n\na|" + quoted + "|007\nb|Four.|\n", want: two},
		{name: "empty rows and columns", file: "\n,,,\nid, text ,n,\n\na, " + quoted + ",007,\n,,,\nb,Four.,,\n\n", want: two},
		{name: "spaces after commas", file: "id, text, n\na, " + quoted + ", 007\nb, Four., \n", want: two},
		{name: "a title", file: "Survey, March; final\n\nid;text;n\na;" + quoted + ";007\nb;Four.;\n", want: two},
		{name: "a padded title", file: "Feedback,,\nExported:,today,\nid,text,n\na," + quoted + ",007\nb,Four.,\n", want: two},
		{name: "joined exports", file: "id,text,n\na," + quoted + ",007\n\ufeffid,text,n\nb,Four.,\n", want: two},
		{name: "one column", file: "Text\nYes, please\n\"No; thanks\"\nWell, maybe\n", want: []string{"1|Yes, please", "2|No; thanks", "3|Well, maybe"}},
		{name: "an index column", file: ",text\n0,Hi.\n", want: []string{`1|Hi.|column_1="0"`}},
		{name: "only a header", file: "id,text\n"},
		{name: "nothing", file: " \n"},
		{name: "bare quotes", file: "id,text\n1,A 5\" nail\n2,\"Go!\" he said\n", want: []string{`1|A 5" nail`, `2|"Go!" he said`}},
		{name: "TSV with no quoting", file: "id\ttext\n1\t\"Never closed\n2\tSay \"hi\" now\n", want: []string{`1|"Never closed`, `2|Say "hi" now`}},
		{name: "a hypothesis", file: "premise,hypothesis\nA.,B.\n", want: []string{"1|A.|B."}},
		{name: "a likely name", file: "kind,Review Text\ncomment,Good\n", want: []string{`1|Good|kind="comment"`}},
		{name: "likely values", file: "Weekly report\nkind;said\ncomment;It was very good\n", want: []string{`1|It was very good|kind="comment"`}},
		{
			name: "named columns", file: "Title line\nKey,text,Q1\nk,no,Yes.\n", opts: Options{TextField: "q1", IDField: "key"},
			want: []string{`k|Yes.|text="no"`},
		},
		{
			name: "several likely columns", file: "id,title,remarks\n1,Otters,They eat many clams.\n",
			want: []string{`wrong call stdin:1: several columns may hold the text: "title", "remarks"; choose one with --text-field`},
		},
		{name: "no likely column", file: "a,b\n1,2\n", want: []string{`wrong call stdin:1: no column looks like text; give --text-field one of "a", "b"`}},
		{name: "no header", file: "1,It rained all day\n2,We stayed at home\n", want: []string{"wrong call stdin:1: the first row…"}},
		{
			name: "a missing column", file: "id,body\n1,x\n", opts: Options{TextField: "txt"},
			want: []string{`wrong call stdin:1: there is no column "txt"; give --text-field one of "id", "body"`},
		},
		{
			name: "bad rows", file: "id,text\n1,Café.\n2,too,many\n3\n4,\"open\n5,Fine.\n6,\"Fine, too.\"\n7,caf\xe9\n8,\"open\n9,End.",
			want: []string{
				"1|Café.", "error stdin:3: the row has 3 cells and the header 2…", `error stdin:4: the row ends before the column "text"`,
				"error stdin:5: a quoted cell is not closed…", "5|Fine.", "6|Fine, too.", "error stdin:8: some bytes…",
				"error stdin:9: a quoted cell is not closed…", "9|End.",
			},
		},
	})
}
