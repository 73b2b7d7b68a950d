package main

import (
	"encoding/json"
	"fmt"
	"os"
	"time"
)

// measure is a user's program for "trellis worker". It gives each word its length, and misbehaves on request.
func measure() {
	for in := json.NewDecoder(os.Stdin); ; {
		var question struct {
			Options  struct{ Add int }
			Document struct {
				Text      string
				Sentences []struct{ Words []struct{ Start, End int } }
			}
		}
		if in.Decode(&question) != nil {
			return
		}
		words := question.Document.Sentences[0].Words
		lengths := []int{}
		for _, word := range words {
			lengths = append(lengths, word.End-word.Start+question.Options.Add)
		}
		switch question.Document.Text {
		case "die":
			os.Exit(3)
		case "hang":
			time.Sleep(time.Hour)
		case "babble":
			fmt.Println("loading the model...")
		case "refuse":
			fmt.Println(`{"error": "I would rather not"}`)
			continue
		case "miscount":
			lengths = lengths[:0]
		}
		list, _ := json.Marshal(lengths)
		fmt.Printf(`{"layers": {"length": %s, "first": [{"end": %d, "start": 0}]}}`+"\n", list, words[0].End)
	}
}
